prepare() {
  PATH=${SPARK_HOME:+$SPARK_HOME/bin:}$PATH
  need spark-submit 'Set SPARK_HOME.'
  [ -z "$from" ] || fail '--from is for Flink. Spark goes on from its checkpoint location.'
  export SPARK_SUBMIT_OPTS="${SPARK_SUBMIT_OPTS:-} $1"
  # In cluster mode too, it is spark-submit that fetches HBase's first token.
  if [ -n "$classpath" ]; then export SPARK_DIST_CLASSPATH="$classpath${SPARK_DIST_CLASSPATH:+:$SPARK_DIST_CLASSPATH}"; fi
}

make_command() {
  command=(spark-submit)
  if $long_running; then command+=(--principal "$principal" --keytab "$work/hadoop.keytab"); fi
  command+=("${arguments[@]}")
}

stop_job() {
  run yarn application -kill "$app" >"$work/log" 2>&1 || fail "$app could not be killed: $(tail -n 5 "$work/log")"
}

has_started() { find_app && [[ -z $app || $app_state == RUNNING ]]; }

start_job() {
  make_command
  run "${command[@]}" || fail "spark-submit ended with status $?."
  if $detached; then
    await 'the job is not running' has_started
    [ -n "$app" ] || fail 'the job ended as it started. See its logs in YARN.'
    say "started as $app."
  fi
}
