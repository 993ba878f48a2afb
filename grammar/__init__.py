"""The Lark grammar; a package, so that it ships in the wheel."""
