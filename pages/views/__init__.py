"""A folder for each page, and a file for each of its views. None of them uses Streamlit."""
