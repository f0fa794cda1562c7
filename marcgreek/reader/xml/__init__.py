"""The XML reader: MARCXML and MarcXchange, alone or in OAI-PMH and SRU responses, however damaged."""
