"""REQ and the kernel rules, searched backward from the query."""
