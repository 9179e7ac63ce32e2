"""Networks that come as tables: arc tables, TNTP and GMNS."""
