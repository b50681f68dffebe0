"""What waiting costs the crews, and what it would cost the job to spare them."""
