"""Headers read as what they mean: a spread, a well, a refraction line; and the checks that they make sense."""
