"""What a filing says about itself, in its cover letter, contents page and exhibits."""
