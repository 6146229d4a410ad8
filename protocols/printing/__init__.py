"""A snapshot, made ready for the protocol's templates. Nothing here reads the database."""
