"""Text, tables and YAML as people save them, and writes that are never half done. Internal."""
