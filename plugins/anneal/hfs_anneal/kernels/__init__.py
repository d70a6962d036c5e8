"""All compiled code. It shares one folder, because the cache only watches a kernel's own."""
