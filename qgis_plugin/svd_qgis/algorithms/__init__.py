"""The Processing provider, built from the descriptions in svd.operations()."""
