"""The library's stated errors and certificates, against an independent solver on random problems.

It uses only the public functions of `kvn_plasma`, so it also runs against an earlier release.
"""
