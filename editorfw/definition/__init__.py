"""From definition files to a Form: includes, references, components and diagnostics."""
