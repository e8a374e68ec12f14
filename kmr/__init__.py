"""Korean morpheme reordering for phrase-based translation into English."""
