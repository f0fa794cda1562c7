"""Character sets as tables, apart from the logic that reads them."""
