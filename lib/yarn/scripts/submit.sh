bundle=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work='' child='' action=start dry_run=false from=''

usage() {
  cat <<'END'
Usage: submit.sh [--dry-run] [--replace | --stop] [--from PATH]
  --dry-run    Checks the files and keytabs, and prints the command. It calls neither a KDC nor YARN.
  --replace    Stops the running job first. Flink's goes on from a savepoint.
  --stop       Stops the running job, and starts none.
  --from PATH  Starts Flink's job from this savepoint or checkpoint.
END
}

say() { printf '%s: %s\n' "$name" "$*" >&2; }

fail() {
  say "$*"
  exit 1
}

need() { command -v "$1" >/dev/null || fail "$1 is not on the PATH. $2"; }

clean_up() {
  trap '' HUP INT TERM
  if [ -n "$child" ] && kill "$child" 2>/dev/null; then wait "$child" || true; fi
  if [ -n "$work" ]; then rm -rf "$work"; fi
}

# In the background, since bash holds a signal back until a command in the foreground has ended.
run() {
  local status=0
  "$@" &
  child=$!
  wait "$child" || status=$?
  child=''
  return "$status"
}

# Puts a file or a secret into the private folder. Arguments: its name there, what it is, its kind of source, the source.
stage() {
  local target="$work/$1" what=$2 kind=$3 source=$4
  if [ "$kind" = bundle ]; then source="$bundle/$source"; fi
  case $kind in
    bundle | file)
      [ -f "$source" ] || fail "$what is missing: there is no file $source."
      [ -r "$source" ] || fail "$what, $source, cannot be read by $(id -un)."
      cat <"$source" >"$target"
      ;;
    environment)
      [ -n "${!source:-}" ] || fail "$what is missing: the variable $source is not set."
      printf '%s' "${!source}" >"$target"
      export -n "${source?}"
      ;;
    s3)
      need aws "It fetches $what."
      run aws s3 cp --only-show-errors "$source" "$target" || fail "$what could not be fetched from $source."
      ;;
    secret)
      need aws "It fetches $what."
      run aws secretsmanager get-secret-value "--secret-id=$source" --query 'SecretBinary || SecretString' \
        --output text >"$target" || fail "$what could not be read from the secret $source."
      ;;
  esac
}

# A further argument is the principal.
stage_keytab() {
  local file="$work/$1" what=$2 principal=$5 entries
  stage "$@"
  if [ "$3" != file ]; then
    tr -d ' \r\n' <"$file" | base64 -d >"$file.decoded" 2>/dev/null || fail "$what in $4 is not in base64."
    mv "$file.decoded" "$file"
  fi
  entries=$(klist -k -e "$file" 2>/dev/null | sed -n 's/^ *[0-9][0-9]* //p') || entries=''
  [ -n "$entries" ] || fail "$what, from $4, is not a keytab, or has no key."
  grep -F -- " $principal (" <<<" ${entries//$'\n'/$'\n' }" >"$work/keys" ||
    fail "$what has no key for $principal. It has keys for: $(cut -d ' ' -f 1 <<<"$entries" | sort -u | paste -s -d ' ' -)."
  grep -q ' (aes' "$work/keys" ||
    fail "$what has only weak encryption types for $principal, which Java refuses: $(grep -o '([^(]*)' "$work/keys" | paste -s -d ' ' -). Make it again with aes256-cts."
}

# Kafka takes the whole file, so it is cut to its first line, less whatever an editor has put around that.
stage_password() {
  local file="$work/$1" encoding=UTF-8 password
  stage "$@"
  if [[ $(od -An -N2 -tx1 "$file" | tr -d ' ') =~ ^(fffe|feff)$ ]]; then encoding=UTF-16; fi
  iconv -f "$encoding" -t UTF-8 <"$file" >"$file.decoded" 2>/dev/null || fail "$2, from $4, is neither UTF-8 nor UTF-16."
  password=$(LC_ALL=C sed $'1s/^\xef\xbb\xbf//; s/\r$//; /^$/d' "$file.decoded" | sed -n 1p)
  rm "$file.decoded"
  [ -n "$password" ] || fail "$2, from $4, is empty."
  printf '%s' "$password" >"$file"
}

# Adds a staged password to job.properties, each character as an escape. Arguments: the key and the file.
add_property() {
  {
    printf '%s=' "$1"
    iconv -f UTF-8 -t UTF-16BE <"$work/$2" | od -An -v -tx1 | tr -d ' \n' | sed 's/..../\\u&/g'
    echo
  } >>"$work/job.properties"
}

# For a job that describes only further realms. Java takes an include only before the first section.
extend_krb5_conf() {
  local own=${KRB5_CONFIG:-/etc/krb5.conf}
  [ -f "$own" ] || fail "this host's krb5.conf is missing: there is no file $own. Describe every realm in the job's realms."
  { cat "$own" && echo && cat "$work/krb5.conf"; } >"$work/both.conf"
  mv "$work/both.conf" "$work/krb5.conf"
}

# Arguments: the keytab, the principal and the ticket cache.
log_in() {
  run kinit -c "FILE:$work/$3" -k -t "$work/$1" -- "$2" ||
    fail "$2 could not log in. Check that its KDC can be reached, and that its keytab is the newest."
}

# Sets app and app_state, or empties them if YARN has no such job.
find_app() {
  run yarn application -list -appTags "$tag" -appStates NEW,NEW_SAVING,SUBMITTED,ACCEPTED,RUNNING >"$work/apps" 2>"$work/log" ||
    fail "YARN did not list its applications: $(tail -n 5 "$work/log")"
  local row
  row=$(sed -n '/^ *application_[0-9]/p' "$work/apps" | sed -n 1p)
  app=$(cut -f 1 <<<"$row" | tr -d ' ')
  app_state=$(cut -f 6 <<<"$row" | tr -d ' ')
}

# Repeats a command for up to ten minutes. The first argument says what has not happened.
await() {
  local deadline=$((SECONDS + 600))
  until "${@:2}"; do
    [ "$SECONDS" -lt "$deadline" ] || fail "$1 after ten minutes."
    run sleep 1
  done
}

is_gone() { find_app && [ -z "$app" ]; }

main() {
  umask 077
  while [ $# -gt 0 ]; do
    case $1 in
      --dry-run) dry_run=true ;;
      --replace) action=replace ;;
      --stop) action=stop ;;
      --from) from=${2:?--from needs a path} && shift ;;
      -h | --help) usage && exit ;;
      *) usage >&2 && exit 2 ;;
    esac
    shift
  done

  trap clean_up EXIT
  trap 'exit 129' HUP
  trap 'exit 130' INT
  trap 'exit 143' TERM
  need klist "Install MIT Kerberos' client tools."
  need yarn "Run this on a gateway host of the YARN cluster."
  work=$(mktemp -d "${TMPDIR:-/tmp}/secure-kafka.XXXXXXXX")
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
  prepare "$java_options"
  # Files have the same relative names here as in a container.
  cd "$work"
  if $dry_run; then
    make_command
    printf '%q ' "${command[@]}"
    echo
    return
  fi

  log_in hadoop.keytab "$principal" tickets
  if [ -n "$kafka_principal" ]; then log_in kafka.keytab "$kafka_principal" kafka-tickets; fi
  find_app
  if [ -n "$app" ]; then
    [ "$action" != start ] || fail "it is running already, as $app. Use --replace."
    stop_job
    await "$app has not ended" is_gone
    say 'stopped.'
  fi
  if [ "$action" != stop ]; then start_job; fi
}
