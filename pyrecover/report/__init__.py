"""Results as people read them: text, pictures and notebook displays."""
