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
  if [ -n "$classpath" ]; then HADOOP_CLASSPATH+=":$classpath"; fi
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

oldest_hadoop=2.9

check_engine() {
  find_version Version flink --version
  if is_before "$version" "$oldest_flink"; then too_old Flink "$version" "$oldest_flink"; fi
  [[ -z $version || ${version%.*} == "${oldest_flink%.*}" ]] ||
    fail "this host has Flink $version, and the job is for Flink ${oldest_flink%.*}. Set FLINK_HOME, or change the job's flinkVersion."
  if [ -n "$reporter_factory" ]; then check_reporter; fi
}

# Prints the jars in which Flink looks for a reporter, of those that have a text. A jar lists its files as plain text.
jars_with() {
  local home
  home=$(dirname "$(readlink -f "$(command -v flink)")")/..
  grep -lRsF --include='*.jar' "$1" "${FLINK_PLUGINS_DIR:-$home/plugins}" "${FLINK_LIB_DIR:-$home/lib}" \
    "$home/lib/flink/plugins" "$home/lib/flink/lib" . || true
}

# No document names the factory of Cloudera's reporter, so it is taken from the jar that offers it to Flink.
find_reporter() {
  local jar found service=META-INF/services/org.apache.flink.metrics.reporter.MetricReporterFactory
  while read -r jar; do
    found=$({ unzip -p "$jar" "$service" || python3 -c 'import sys, zipfile
sys.stdout.write(zipfile.ZipFile(sys.argv[1]).read(sys.argv[2]).decode())' "$jar" "$service"; } 2>/dev/null |
      sed 's/#.*//' | tr -d ' \t\r' | grep -i '^[a-z0-9_.$]*kafka[a-z0-9_.$]*$' | sed -n 1p) || true
    [ -n "$found" ] || continue
    arguments=("${arguments[@]/#-Dmetrics.reporter.kafka.factory.class=*/-Dmetrics.reporter.kafka.factory.class=$found}")
    reporter_factory=$found
    return
  done < <(jars_with "$service")
}

# Flink runs on without a reporter that it cannot find.
check_reporter() {
  if $finds_reporter; then find_reporter; fi
  [ -n "$(jars_with "${reporter_factory//.//}.class")" ] ||
    say "no jar in Flink's lib or plugins folder has $reporter_factory, so the job may report no metrics. If your reporter has another factory, set metrics.reporter.kafka.factory.class."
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
  case $from in latest) from='<the newest savepoint or checkpoint>' ;; none) from='' ;; esac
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
  local fix="It has not been stopped. To do without one, kill it with yarn, and submit it again."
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

# Sets from to the savepoint or checkpoint that was written last. The note of a savepoint counts as of its own time, since
# the job may have run after it was written.
find_newest() {
  local found=() path
  list_state "$state/resume-from" "$state/savepoints/*/_metadata" "$state/checkpoints/*/chk-*/_metadata"
  while read -r path; do found+=("$path"); done < <(awk '$NF ~ /\/(_metadata|resume-from)$/ { print $NF }' "$work/.listed")
  [ ${#found[@]} -gt 0 ] || return 0
  run hadoop fs -stat %Y "${found[@]}" >"$work/.times" 2>"$work/log" || fail "$state cannot be read: $(tail -n 5 "$work/log")"
  from=$(printf '%s\n' "${found[@]%/_metadata}" | paste "$work/.times" - | sort -n | tail -n 1 | cut -f 2)
  if grep -q '/resume-from$' "$work/.listed"; then has_note=true; fi
  [[ $from == */resume-from ]] || return 0
  run hadoop fs -cat "$from" >"$work/resume-from" 2>"$work/log" || fail "$state cannot be read: $(tail -n 5 "$work/log")"
  from=$(<"$work/resume-from")
}

# Sets from to what the job starts from: that of --from, or else the savepoint of this run, or else the newest that it has.
choose_state() {
  has_note=true
  case $from in
    none) from='' ;;
    '' | latest) if [ -s "$work/resume-from" ]; then from=$(<"$work/resume-from"); else from='' has_note=false && find_newest; fi ;;
  esac
  if $needs_state && [ -z "$from" ]; then refuse_without_state; fi
}

start_job() {
  local id
  choose_state
  say "starting from ${from:-no state}."
  make_command
  run "${command[@]}" >"$work/submitted" 2>&1 || fail "Flink did not submit the job: $(grep -v $'^\t' "$work/submitted" | tail -n 20)"
  id=$(submitted_app)

  await "the job of $id is not running" has_started
  if [ -z "$app" ]; then check_succeeded "$id"; fi
  if $has_note; then run hadoop fs -rm -f -skipTrash "$state/resume-from" >/dev/null; fi
  say "started as $id."
}
