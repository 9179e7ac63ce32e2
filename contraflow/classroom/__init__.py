"""The lesson: small networks, what the solver finds on them, and pictures of it. No Streamlit."""
