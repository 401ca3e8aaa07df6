action=start dry_run=false needs_state=false any_version=false from='' lists_tags=true yarn_user='' told_of=''

usage() {
  cat <<'END'
Usage: submit.sh [--dry-run] [--replace | --stop] [--from PATH | --from none] [--need-state] [--any-version]
  --dry-run      Checks the files, keytabs and versions, and prints the command. It calls neither a KDC nor YARN.
  --replace      Stops the running job first. Flink's goes on from a savepoint.
  --stop         Stops the running job, and starts none.
  --from PATH    Starts Flink's job from this savepoint or checkpoint.
  --from latest  Starts it from the newest one in its state folder, if there is any. That is the default.
  --from none    Starts it with no state.
  --need-state   Starts no job that has no state to go on from, and exits with 3.
  --any-version  Goes on although a version seems too old.
END
}

# Sets version to the major and minor version that follow a word in a command's output, or empties it.
find_version() {
  run "${@:2}" >"$work/log" 2>&1 || true
  if grep -q UnsupportedClassVersionError "$work/log"; then fail "this host's Java is too old for $2. Set JAVA_HOME to a newer one."; fi
  version=$(sed -n "s/^[^a-zA-Z]*$1:* \([0-9][0-9]*\.[0-9][0-9]*\).*/\1/p" "$work/log" | sed -n 1p)
  [ -n "$version" ] || say "$2 did not tell its version, which is therefore not checked."
}

is_before() { [ -n "$1" ] && ((${1%.*} * 1000 + ${1#*.} < ${2%.*} * 1000 + ${2#*.})); }

# Arguments: the product, its version, the oldest that will do, and perhaps a hint.
too_old() {
  say "$1 $2 is too old. This job needs $1 $3 or later.${4:-}"
  $any_version || fail 'nothing has been stopped or started. To try all the same, pass --any-version.'
}

check_versions() {
  find_version Hadoop yarn version
  if is_before "$version" "$oldest_hadoop"; then too_old Hadoop "$version" "$oldest_hadoop"; fi
  check_engine
}

# Arguments: the keytab, the principal and the ticket cache.
log_in() {
  run kinit -c "FILE:$work/$3" -k -t "$work/$1" -- "$2" ||
    fail "$2 could not log in. Check that its KDC can be reached, and that its keytab is the newest."
}

list_apps() { run yarn application -list "$@" -appStates NEW,NEW_SAVING,SUBMITTED,ACCEPTED,RUNNING >"$work/apps" 2>"$work/log"; }

# Sets yarn_user to the name by which YARN knows the principal, which the site's auth_to_local rules decide.
find_user() {
  run hadoop org.apache.hadoop.security.HadoopKerberosName "$principal" >"$work/log" 2>&1 || true
  yarn_user=$(sed -n 's/^Name: .* to \([^ @]*\)$/\1/p' "$work/log")
  yarn_user=${yarn_user:-${principal%%[/@]*}}
}

# Sets app and app_state, or empties them if YARN has no such job. The tag has only the job's name, which another stage may
# use too, so the user has to agree as well. Where YARN cannot list by tag, the application's name counts.
find_app() {
  local row others
  # Each time, since a slow start can outlast a short ticket.
  log_in hadoop.keytab "$principal" tickets
  if $lists_tags && ! list_apps -appTags "$tag"; then
    grep -q 'Unrecognized option: -appTags' "$work/log" "$work/apps" || fail "YARN did not list its applications: $(tail -n 5 "$work/log")"
    lists_tags=false
  fi
  $lists_tags || list_apps || fail "YARN did not list its applications: $(tail -n 5 "$work/log")"
  tr -d ' ' <"$work/apps" | awk -F '\t' -v by_tag="$lists_tags" -v name="$name" '
    /^application_[0-9]/ && (by_tag == "true" || $2 == name)' >"$work/namesakes"
  if [[ -s $work/namesakes && -z $yarn_user ]]; then find_user; fi
  row=$(user=$yarn_user awk -F '\t' 'tolower($4) == tolower(ENVIRON["user"]) && !found++' "$work/namesakes")
  others=$(user=$yarn_user awk -F '\t' 'tolower($4) != tolower(ENVIRON["user"]) { printf " %s (%s)", $1, $4 }' "$work/namesakes")
  [ "$others" = "$told_of" ] || [ -z "$others" ] || say "other users run a job of this name, which is left alone:$others."
  told_of=$others
  app=$(cut -f 1 <<<"$row")
  app_state=$(cut -f 6 <<<"$row")
}

# Repeats a command for up to ten minutes. The first argument says what has not happened.
await() {
  local deadline=$((SECONDS + 600))
  until "${@:2}"; do
    [ "$SECONDS" -lt "$deadline" ] || { say "$1 after ten minutes." && exit 4; }
    # Each try starts a JVM or two.
    run sleep 3
  done
}

is_gone() { find_app && [ -z "$app" ]; }

# Lists those of the paths that exist, with globs expanded, in the file .listed.
list_state() {
  run hadoop fs -ls -d "$@" >"$work/.listed" 2>"$work/.errors" ||
    awk '/^-?ls: / { missing = /No such file/; if (!missing) exit } END { exit !missing }' "$work/.errors" ||
    fail "$state cannot be read: $(tail -n 5 "$work/.errors")"
}

refuse_without_state() {
  say "it has no state in $state, and has not been started."
  exit 3
}

submitted_app() { grep -o 'application_[0-9]*_[0-9]*' "$work/submitted" | tail -n 1 || true; }

# For an application that has ended. It returns only if that succeeded.
check_succeeded() {
  run yarn application -status "$1" >"$work/log" 2>&1 || true
  grep -q 'Final-State : SUCCEEDED' "$work/log" ||
    fail "$1 has failed. See: yarn logs -applicationId $1"$'\n'"$(sed -n '/Diagnostics :/,/Unmanaged Application :/p' "$work/log" | grep -v $'^\tat ' | sed -n 1,20p)"
}

main() {
  while [ $# -gt 0 ]; do
    case $1 in
      --dry-run) dry_run=true ;;
      --replace) action=replace ;;
      --stop) action=stop ;;
      --from) from=${2:?--from needs a path} && shift ;;
      --need-state) needs_state=true ;;
      --any-version) any_version=true ;;
      -h | --help) usage && exit ;;
      *) usage >&2 && exit 2 ;;
    esac
    shift
  done

  need klist "Install MIT Kerberos' client tools."
  need yarn "Run this on a gateway host of the YARN cluster."
  make_work_folder
  if [[ $principal == */_HOST@* ]]; then
    principal=${principal/\/_HOST@//$(hostname -f | tr '[:upper:]' '[:lower:]')@}
  fi
  stage_all

  local java_options=''
  if [ -f "$work/krb5.conf" ]; then
    export KRB5_CONFIG="$work/krb5.conf"
    java_options=-Djava.security.krb5.conf=krb5.conf
  fi
  export KRB5CCNAME="FILE:$work/tickets" HADOOP_CLIENT_OPTS="${HADOOP_CLIENT_OPTS:-} $java_options"
  # Hadoop 2's yarn command reads a variable of its own. Hadoop 3's takes it in place of the one above.
  if [ -n "$java_options" ]; then export YARN_CLIENT_OPTS="${YARN_CLIENT_OPTS:-$HADOOP_CLIENT_OPTS} $java_options"; fi
  prepare "$java_options"
  # Files have the same relative names here as in a container.
  cd "$work"
  if $dry_run; then
    check_versions
    make_command
    printf '%q ' "${command[@]}"
    echo
    return
  fi

  if [ -n "$kafka_principal" ]; then log_in kafka.keytab "$kafka_principal" kafka-tickets; fi
  find_app
  [[ -z $app || $action != start ]] || fail "it is running already, as $app. Use --replace."
  if [ "$action" != stop ]; then check_versions; fi
  if [ -n "$app" ]; then
    stop_job
    await "$app has not ended" is_gone
    say 'stopped.'
  fi
  if [ "$action" != stop ]; then start_job; fi
}
