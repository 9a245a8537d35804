"""METS/MODS for the DFG Viewer."""
