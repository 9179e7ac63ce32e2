"""The pieces of the dashboard. Only this package imports Streamlit."""
