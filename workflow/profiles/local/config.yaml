scheduler: greedy
# A fault in one shard does not hide those of the others.
keep-going: true
