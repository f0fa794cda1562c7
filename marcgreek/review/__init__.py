"""The review loop: what a decision is about, how decisions are read, and how they are applied."""
