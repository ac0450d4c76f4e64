"""The app on Streamlit: it draws what the views return."""
