# Prints the steps of a SPIN trail as threads and lines of C, for a model that weft wrote.
# usage: spin -t -p MODEL.pml | awk -f trail.awk MODEL.pml -

# In the model, "/* FILE:LINE: TEXT */" comes before a statement's steps, and each step ends in "/* FILE:LINE */".
NR == FNR {
  if (match($0, /^ *\/\* [^:]+:[0-9]+: /)) {
    text[substr($0, index($0, "/*") + 3, RLENGTH - index($0, "/*") - 4)] = substr($0, RLENGTH + 1, length($0) - RLENGTH - 3)
  } else if (match($0, /\/\* [^:]+:[0-9]+ \*\/$/)) {
    place[FNR] = substr($0, RSTART + 3, RLENGTH - 6)
  }
  next
}

# What follows is where each process stands, and no step.
/^spin: trail ends/ { ended = 1 }

/START OF CYCLE/ { print "from here on, for ever:" }

# A step is two lines "STEP: proc PID (thread:1) MODEL.pml:LINE ...": its guard, and then its move.
!ended && $2 == "proc" && match($0, /:[0-9]+ \(state/) {
  at = place[substr($0, RSTART + 1) + 0]
  if (at != "" && $1 != step) printf "%s %s  %s\n", $3, at, text[at]
  step = $1
}
