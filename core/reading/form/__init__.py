"""The form that describes a file: what it shows of a proposal, and the answers that a change to it gives."""
