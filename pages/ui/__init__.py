"""What all views share. Only `screen` uses Streamlit."""
