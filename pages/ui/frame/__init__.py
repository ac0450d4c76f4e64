"""What a view takes and gives: settings, results and tables; and the list of pages."""
