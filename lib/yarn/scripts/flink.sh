prepare() {
  local site
  PATH=${FLINK_HOME:+$FLINK_HOME/bin:}$PATH
  need flink 'Set FLINK_HOME.'
  need hadoop "Run this on a gateway host of the YARN cluster."
  for site in "${FLINK_CONF_DIR:-}" "$(dirname "$(readlink -f "$(command -v flink)")")/../conf" /etc/flink/conf ''; do
    if [ -f "$site/config.yaml" ] || [ -f "$site/flink-conf.yaml" ]; then break; fi
  done
  [ -n "$site" ] || fail "Flink's configuration was not found. Set FLINK_CONF_DIR."
  HADOOP_CLASSPATH=${HADOOP_CLASSPATH:-$(hadoop classpath)}
  export HADOOP_CLASSPATH FLINK_CONF_DIR="$work/conf" JVM_ARGS="${JVM_ARGS:-} $1"
  cp -RL "$site" "$FLINK_CONF_DIR"
  chmod -R u+w "$FLINK_CONF_DIR"

  configure security.kerberos.login.keytab "$work/hadoop.keytab"
  configure security.kerberos.login.principal "$principal"
  if [ -n "$1" ]; then configure security.kerberos.krb5-conf.path "$work/krb5.conf"; fi
  if $internal_tls; then make_keystore; fi
  if [ -n "$reporter_password" ]; then
    configure metrics.reporter.kafka.ssl.truststore.password "$(<"$work/$reporter_password")"
  fi
}

# Puts a setting in the private copy of Flink's configuration, where no list of processes shows it.
configure() {
  local file value=$2 quote="'"
  for file in "$FLINK_CONF_DIR/flink-conf.yaml" "$FLINK_CONF_DIR/config.yaml"; do
    if [ "${file##*/}" = config.yaml ]; then value=$quote${2//$quote/$quote$quote}$quote; fi
    [ -f "$file" ] || continue
    [[ $file == *config.yaml || $2 != *'#'* ]] || fail "the value of $1 has a '#', where flink-conf.yaml would cut it."
    { grep -v "^$1 *:" "$file" || true; } >"$file.new"
    printf '%s: %s\n' "$1" "$value" >>"$file.new"
    mv "$file.new" "$file"
  done
}

# A key pair that only this run of the job has. It is both keystore and truststore.
make_keystore() {
  local key keytool=${JAVA_HOME:+$JAVA_HOME/bin/}keytool
  need "$keytool" 'Set JAVA_HOME.'
  od -An -N24 -v -tx1 /dev/urandom | tr -d ' \n' >"$work/internal.password"
  run "$keytool" -genkeypair -alias flink.internal -dname CN=flink.internal -keyalg RSA -keysize 3072 -validity 3650 \
    -startdate -1d -storetype PKCS12 -keystore "$work/internal.p12" -storepass:file "$work/internal.password" \
    >"$work/log" 2>&1 || fail "keytool made no keystore: $(tail -n 5 "$work/log")"
  for key in keystore-password key-password truststore-password; do
    configure "security.ssl.internal.$key" "$(<"$work/internal.password")"
  done
}

make_command() {
  command=(flink "$verb" --target yarn-application --detached ${from:+--fromSavepoint "$from"} "${arguments[@]}")
}

ask_flink() {
  run flink "$1" --target yarn-session "-Dyarn.application.id=$app" "${@:2}" >"$work/log" 2>&1
}

# Sets job if one is running in the application.
find_job() {
  job=''
  if [ "$app_state" = RUNNING ] && ask_flink list --running; then
    job=$(sed -n 's/^[0-9.: ]* : \([0-9a-f]\{32\}\) : .* (RUNNING)$/\1/p' "$work/log")
  fi
}

# The savepoint is noted beside the job's state, so that it is still found if the next start fails or comes much later.
stop_job() {
  local fix="It has not been stopped. To do without one, kill it with yarn, and submit with --from and a checkpoint in $state/checkpoints."
  find_job
  [ -n "$job" ] || fail "$app has no running job, so no savepoint can be taken. $fix"
  ask_flink stop --savepointPath "$state/savepoints" "$job" ||
    fail "$app took no savepoint: $(grep '^Caused by' "$work/log" | tail -n 1) $fix"
  sed -n 's/^Savepoint completed. Path: //p' "$work/log" >"$work/resume-from"
  say "its savepoint is $(<"$work/resume-from")."
  run hadoop fs -put -f resume-from "$state/resume-from" || say 'the savepoint could not be noted.'
}

has_started() {
  find_app
  [ -n "$app" ] || return 0
  find_job
  [ -n "$job" ]
}

start_job() {
  local id
  if [ ! -s "$work/resume-from" ] && ! run hadoop fs -cat "$state/resume-from" >"$work/resume-from" 2>"$work/log"; then
    grep -q 'No such file' "$work/log" || fail "$state cannot be read: $(tail -n 5 "$work/log")"
  fi
  from=${from:-$(<"$work/resume-from")}
  say "starting from ${from:-no state}."
  make_command
  run "${command[@]}" >"$work/submitted" 2>&1 || fail "Flink did not submit the job: $(grep -v $'^\t' "$work/submitted" | tail -n 20)"
  id=$(grep -o 'application_[0-9]*_[0-9]*' "$work/submitted" | tail -n 1) || id=''

  await "the job of $id is not running" has_started
  if [ -z "$app" ]; then
    run yarn application -status "$id" >"$work/log" 2>&1 || true
    grep -q 'Final-State : SUCCEEDED' "$work/log" || fail "$id has failed. See: yarn logs -applicationId $id"
  fi
  if [ -s "$work/resume-from" ]; then run hadoop fs -rm -f -skipTrash "$state/resume-from" >/dev/null; fi
  say "started as $id."
}
