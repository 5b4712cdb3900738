# The search for silently wrong answers.
