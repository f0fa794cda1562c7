"""The public functions, one job a module. Users import them from `marcgreek`."""
