# Beside each grant that it makes, this script leaves a claim in the authorizer: <owner>/<client>/<grantee>, with _ for no
# owner. It revokes a grant only if it removes that grant's last claim. So what others have granted stays. A claim with no
# owner may be that of another app with a client of the same name, so its grants are revoked only on the user's word.
dry_run=false add_only=false adopt=false revokes_all=false revoked='' passed=()

usage() {
  cat <<END
Usage: $name [--dry-run] [--add-only] [--adopt] [--revoke-all] [--revoke CLIENT] [other arguments]
  --dry-run        Prints the changes, and makes none.
  --add-only       Revokes nothing, as while the old version of a job still runs.
  --adopt          Takes over the grants that are needed and exist already, and its clients' claims that have no owner.
  --revoke-all     Revokes all that this script has granted.
  --revoke CLIENT  Revokes those grants of a client that are not declared. The script lists such clients.
Other arguments go to $tool_name.
END
}

# Passes on those claims of its input that this script answers for, and those of its clients that have no owner.
own_claims() {
  claims="$claims" revoked="$revoked" awk -v owner="$owner" '
    function rest(claim) { return substr(claim, index(claim, "/")) }
    BEGIN {
      for (n = split(ENVIRON["revoked"], list, " "); n > 0; n--) own[list[n]] = 1
      for (n = split(ENVIRON["claims"], list, " "); n > 0; n--) {
        own[list[n]] = own["_" rest(list[n])] = 1
        split(list[n], part, "/")
        if (part[1] != "_") client[part[1], part[2]] = 1
      }
    }
    { split($0, part, "/") }
    ($0 in own) || ((part[1], part[2]) in client) || (part[1] == owner && owner != "_")'
}

# Prints each step, its claim and its grant. A claim and a release change nothing but who has claimed a grant.
make_plan() {
  awk -F '\t' -v OFS='\t' -v adopt="$adopt" -v add_only="$add_only" -v all="$revokes_all" -v revoked="$revoked " '
    function is_proven(line, claim) {
      return claim !~ /^_\// || adopt == "true" || index(revoked, " " claim " ") || (all == "true" && (line in declared))
    }
    file == "declared" { declared[$0] = 1 }
    file == "present" { present[$0] = 1 }
    file == "own" { own[$0] = 1 }
    file == "kept" || file == "wanted" { needed[$0] = is_needed[$2] = 1 }
    file == "claimed" && $2 != "" { claimed[$0] = 1; claimers[$2]++; order[++count] = $0 }
    file == "wanted" && !(($0 in claimed) && ($2 in present)) {
      step = !($2 in present) ? "grant" : (claimers[$2] || adopt == "true") ? "claim" : "foreign"
      if (step != "foreign" && !($0 in claimed)) claimers[$2]++
      print step, $0
    }
    END {
      for (n = 1; n <= count && add_only == "false"; n++) {
        split(order[n], part, "\t")
        if (!(part[1] in own) || (order[n] in needed)) continue
        if (!is_proven(order[n], part[1])) {
          if ((part[2] in present) && !(part[2] in is_needed)) print "surplus", order[n]
          continue
        }
        print (--claimers[part[2]] == 0 && (part[2] in present) ? "revoke" : "release"), order[n]
      }
    }
  ' file=declared "$work/declared" file=present "$work/present" file=own "$work/own" file=claimed "$work/claimed" file=kept "$work/kept" file=wanted "$work/wanted"
}

show_plan() {
  awk -F '\t' '
    BEGIN { sign["grant"] = "+"; sign["revoke"] = "-" }
    $1 == "claim" { note = " (exists, and is now claimed by " $2 ")" }
    $1 == "release" { note = " (is no longer claimed by " $2 ")" }
    $1 == "foreign" { note = " (was granted in another way, and will not be revoked without --adopt)" }
    $1 == "surplus" { note = " (is not declared, and stays: its claim " $2 " has no owner)" }
    { line = (($1 in sign) ? sign[$1] : "=") " " $3 note; note = ""; if (!seen[line]++) print line }
  ' "$work/plan"
}

main() {
  local others
  while [ $# -gt 0 ]; do
    case $1 in
      --dry-run) dry_run=true ;;
      --add-only) add_only=true ;;
      --adopt) adopt=true ;;
      --revoke-all) revokes_all=true ;;
      --revoke) revoked+=" ${2:?--revoke needs a client}" && shift ;;
      -h | --help) usage && exit ;;
      *) passed+=("$1") ;;
    esac
    shift
  done
  make_work_folder
  wanted >"$work/declared"
  if $revokes_all; then :; else wanted; fi >"$work/wanted"
  kept >"$work/kept"
  touch "$work/present" "$work/claimed"
  read_grants
  cut -f 1 "$work/claimed" | sort -u >"$work/claims"
  for others in $revoked; do
    grep -qxF -- "$others" "$work/claims" || fail "$others has no grants here. Give a client as the script lists it."
  done
  own_claims <"$work/claims" >"$work/own"
  make_plan >"$work/plan"
  show_plan

  if [ -n "$owner" ]; then
    others=$(comm -23 "$work/claims" "$work/own" | sed -n '/^_\//p' | paste -s -d ' ' -)
    [ -z "$others" ] || say "these clients have grants and are not in this app: $others. If one has left it, pass --revoke and that name. With the cluster's grantOwner, that happens by itself."
  fi
  others=$(awk -F '\t' '$1 == "surplus" && !seen[$2]++ { printf " --revoke %s", $2 }' "$work/plan")
  [ -z "$others" ] || say "another app may need the grants that stay. If none does, pass$others. Give the cluster a grantOwner, and the script can tell."
  sed '/^foreign/d; /^surplus/d' "$work/plan" >"$work/steps"
  if [ ! -s "$work/steps" ]; then
    say 'there is nothing to change.'
  elif $dry_run; then
    say 'that was a dry run, and nothing has changed.'
  else
    apply_steps
    say 'done.'
  fi
}
