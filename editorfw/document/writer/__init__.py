"""From changes noted beside a record to its new bytes, in which all else is spelled as before."""
