"""How likely bytes are as text in each encoding. Costs are in bits: lower is likelier."""
