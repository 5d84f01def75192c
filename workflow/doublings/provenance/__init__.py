"""Where each number comes from, and the proof that it has not changed.

Code belongs here if it records, freezes or checks results: the manifest, the hash of the code,
traces of single numbers, releases, bundles and what a bundle withholds. Whatever needs a build for
that is in `stages/commands`.
"""
