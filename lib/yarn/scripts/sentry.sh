# A claim is a copy of the privilege in a role that no group has. A role's group is noted there as a made-up privilege.
claim_prefix=secure-kafka:
group_prefix='Host=*->Consumergroup=secure-kafka-group.' group_suffix='->action=describe'
tool_name=kafka-sentry

ask_sentry() {
  run kafka-sentry ${passed[@]+"${passed[@]}"} "$@" >"$work/answer" 2>"$work/log" ||
    fail "kafka-sentry $* failed: $(cat "$work/log" "$work/answer" | grep -v $'^\t' | tail -n 5)"
}

has_role() { grep -qxF -- "$1" "$work/roles"; }
role_of() { cut -d / -f 2 <<<"$1" | tr -c 'a-z0-9_\n' _; }

# Leaves a role's privileges in the file privileges, spelt as they are granted. Sentry keeps names in lower case.
read_privileges() {
  ask_sentry -lp -r "$1"
  tr '[:upper:]' '[:lower:]' <"$work/answer" |
    sed -n 's/^host=/Host=/; s/->topic=/->Topic=/; s/->c\(onsumergroup\|luster\)=/->C\1=/; s/->transactionalid=/->TransactionalId=/; /^Host=/p' >"$work/privileges"
}

read_claim() {
  local privilege
  read_privileges "$claim_prefix$1"
  while read -r privilege; do
    if [[ $privilege == "$group_prefix"* ]]; then
      privilege=group=$(printf '%b' "$(sed 's/.*group\.//; s/->.*//; s/../\\x&/g' <<<"$privilege")")
    fi
    printf '%s\t%s %s\n' "$1" "$(role_of "$1")" "$privilege"
  done <"$work/privileges"
}

# Each call starts a JVM, so only the roles that may change are read.
read_grants() {
  local claim role group
  need kafka-sentry 'Run this on a gateway host of Kafka.'
  ask_sentry -lr
  mv "$work/answer" "$work/roles"
  sed -n "s/^$claim_prefix//p" "$work/roles" >"$work/all-claims"
  role_of "$(own_claims <"$work/all-claims" && cut -f 1 "$work/wanted")" | sort -u >"$work/own-roles"
  while read -r claim; do
    if grep -qxF -- "$(role_of "$claim")" "$work/own-roles"; then read_claim "$claim"; else printf '%s\t\n' "$claim"; fi
  done <"$work/all-claims" >"$work/claimed"
  while read -r role; do
    if [ -n "$role" ] && has_role "$role"; then read_privileges "$role" && sed "s/^/$role /" "$work/privileges"; fi
  done <"$work/own-roles" >"$work/present"
  own_claims <"$work/all-claims" >"$work/known-claims"
  awk -F '\t' 'file == "known" { known[$0] = 1; next } $2 != "" && !known[$1]++ { print $1 }' \
    file=known "$work/known-claims" file=claimed "$work/claimed" | while read -r claim; do
    say "$claim has the role $(role_of "$claim") too, so each group gets the other's privileges. Give the two clients different names."
  done
  sed -n 's/^[^ ]* group=//p' "$work/wanted" "$work/claimed" | sort -u >"$work/groups"
  while read -r group; do
    ask_sentry -lr -g "$group"
    while read -r role; do printf '%s group=%s\n' "$role" "$group"; done <"$work/answer"
  done <"$work/groups" >>"$work/present"
}

make_role() {
  has_role "$1" && return
  ask_sentry -cr -r "$1"
  echo "$1" >>"$work/roles"
}

# A claim comes before its grant and goes after it, so that a run which is cut short leaves no grant unclaimed.
apply_steps() {
  local step claim role grant copy
  while read -r step claim role grant; do
    copy=$grant
    if [[ $grant == group=* ]]; then copy=$group_prefix$(printf '%s' "${grant#group=}" | od -An -v -tx1 | tr -d ' \n')$group_suffix; fi
    case $step in grant | claim) make_role "$claim_prefix$claim" && ask_sentry -gpr -r "$claim_prefix$claim" -p "$copy" ;; esac
    case $step:$grant in
      grant:group=*) make_role "$role" && ask_sentry -arg -r "$role" -g "${grant#group=}" ;;
      grant:*) make_role "$role" && ask_sentry -gpr -r "$role" -p "$grant" ;;
      revoke:group=*) ask_sentry -drg -r "$role" -g "${grant#group=}" ;;
      revoke:*) ask_sentry -rpr -r "$role" -p "$grant" ;;
    esac
    case $step in revoke | release) ask_sentry -rpr -r "$claim_prefix$claim" -p "$copy" ;; esac
  done <"$work/steps"

  awk -v prefix="$claim_prefix" '$1 == "revoke" && $4 ~ /^group=/ { print $3 } $1 ~ /^re/ { print prefix $2 }' "$work/steps" | sort -u >"$work/shrunk"
  while read -r role; do
    read_privileges "$role"
    [ -s "$work/privileges" ] || ask_sentry -dr -r "$role"
  done <"$work/shrunk"
}
