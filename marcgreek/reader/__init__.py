"""The reader: from files to raw records, whatever state they are in."""
