"""The comparison of chcc's prelude with Scala's standard library, or with Stainless's."""
