: "${RANGER_URL:?Set it to the address of Ranger Admin, such as https://ranger.example.com:6182}"
here=$(dirname "${BASH_SOURCE[0]}")

# On curl's input, where no list of processes shows them.
credentials() {
  if [ -z "${RANGER_USER:-}" ]; then
    printf 'negotiate\nuser = ":"\n'
    return
  fi
  local both="$RANGER_USER:${RANGER_PASSWORD:?Set it, or unset RANGER_USER to sign in with your Kerberos ticket}"
  both=${both//\\/\\\\}
  printf 'user = "%s"\n' "${both//\"/\\\"}"
}

# This call adds to the policy that a resource has, so the grants of other jobs stay.
for policy in "$here"/ranger/*.json; do
  answer=$(credentials | curl --config - --silent --show-error --write-out '\n%{http_code}' "$@" \
    --header 'Content-Type: application/json' --data-binary "@$policy" "${RANGER_URL%/}/service/public/v2/api/policy/apply")
  if [ "${answer##*$'\n'}" != 200 ]; then
    echo "Ranger did not apply ${policy##*/}. It answered ${answer##*$'\n'}: ${answer%$'\n'*}" >&2
    exit 1
  fi
  echo "Applied ${policy##*/}"
done
