"""What is known of particular individuals: their assertions as rows, an indexed store, and the join over it."""
