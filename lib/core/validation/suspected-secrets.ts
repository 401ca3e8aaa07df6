import { holdsSecretInText, isAboutPasswords } from './literal-secrets';
import { DEFERRED, hasMixedCharacters, isReference, masked } from './secret-references';

// These match a key's words, in lower case and joined by dots.
const SECRET_WORD =
  /(password|passwd|passphrase|passcode|secret|token|pwd|apikey|(^|\.)((db|pg|key|store)?pass|pw|psw|pswd|psk|pat|salt|creds|credentials?))$/;
const SECRET_KIND_OF_KEY =
  /(^|\.)(api|private|secret|secret\.access|shared\.access|master|sign|signing|encrypt|encryption|crypto|aes|hmac|jwt|account|license|shared|auth|app|application|subscription|sas|provided)\.?key$/;
const SIGN_IN = /(^|\.)(auth|authorization|user\.?info)$/;
const QUALIFIER = /(\.(\d+|value|text|plain|plaintext|string|base\.64|b\.64|hex|old|new|default|prod|dev|test)){1,3}$/;
const NEAR_A_SECRET = /(^|\.)(key|keys|password|secret|token|tokens|auth|credentials?|signature|cookie)(\.|$)/;
const NOT_ITS_VALUE = /(^|\.)(id|ids|name|arn|alias|class|file|path|public|hash|fingerprint)(\.key)?$/;
// AWS's sample jobs, and so this library, keep the names of secrets under these.
const NAMES_A_SECRET = /(^|\.)(credentials|keystore|truststore)\.secret$/;
const NOT_FOR_SIGNING_IN =
  /(^|\.)(page|next|continuation|resume|start|end|stop|max|min|per|first|second|single|multi)\.\w+$/;

// Hadoop and others let an account or a host follow the secret's word, as in `fs.azure.account.key.demo.blob.core.windows.net`.
const AZURE_CONTAINER = /(?<=azure[._]sas)([._][^._]+){2}[._](blob|dfs)[._].+/i;
const AZURE_ACCOUNT = /[._][^._]+[._](blob|dfs)[._](core|storage|fabric)[._].+/i;
const BEFORE_ANY_ACCOUNT =
  /azure\.(account\.key|sas\.fixed\.token|account\.oauth\.2\.client\.secret)\.|adls\.sas\.token\./;
const BEFORE_A_HOST = /(?<![a-z])(password|secret|token|(account|secret|api|private)\.key)\./;
const HOST = /\.(com|net|org|io|cn|cloud|internal|local)$/;
const ABOUT_A_SECRET =
  /^(id|name|arn|alias|class|file|path|type|provider|endpoint|url|uri|issuer|audience|scope|header|expir[a-z]+|ttl)(\.|$)/;

const SETTING = /^(yes|no|on|off|enabled|disabled|auto|default|required|optional|-?\d{1,5}(\.\d+)? ?[a-z]{0,3})$/i;
const CLASS_OR_URL = /^([a-z]\w*\.){2,20}[A-Z][\w$]*$|^\w+:\/\//;

const KNOWN_FORMS = [
  /\b(Bearer|Splunk|ApiKey) (?=[\w.~+/=-]{0,40}\d)[\w.~+/=-]{8}/,
  /\bBasic (?=[a-zA-Z]{0,40}[\d=+/])[a-zA-Z\d+/=]{12}/,
  /(?<![\w-])eyJ[\w-]{10,}\.eyJ[\w-]{10}/,
  /(?<![\w-])(gh[pousr]_|github_pat_|glpat-|xox[abprs]-|[sr]k_live_|sk-|AIza|SG\.|hvs\.|dapi)(?=[\w-]{0,40}\d)\w[\w-]{0,12}\w{16}/,
  /hooks\.slack\.com\/services\/\w+\/\w+\/\w|discord(app)?\.com\/api\/webhooks\/\d+\/\w/,
  /\bjdbc:oracle:\w+:\w+\/[^\s@:/{\uE000\uE001]+@/,
  /\bhttps?:\/\/[a-zA-Z\d_]{20,}@/,
  /[?&]sig=[\w%]{20}/,
  /\buser_\w{1,64}="[^"\s{$\uE000\uE001]/,
  /-----BEGIN PGP PRIVATE KEY/,
];
// A setting inside a value: in a URL, a connection string, JSON or a command line.
const INNER_SETTING =
  /(?<![\w.-])([\w.-]+)(?<=pass|password|phrase|pwd|secret|token|key|authorization|core\.windows\.net(?! ))(\\?["']?[=:] ?| )\\?["']?(\{\{ [\w.-]+ \}\}|[^\s"'\\;&,]+)/gi;

/** Whether a property looks as if it held a secret. This is a wider guess than `holdsLiteralSecret`. */
export function mayHoldSecret(key: string, value: string): boolean {
  const text = masked(value, true);
  if (isSecretSetting(key, text) || KNOWN_FORMS.some((form) => form.test(text)) || holdsSecretInText(text)) return true;
  if (!/[=:]|--/.test(text)) return false;
  for (const [, name, sign, inner] of text.matchAll(INNER_SETTING)) {
    // In a sentence, a space or a colon assigns nothing.
    const assigns = name.startsWith('--') || /[="']/.test(sign) || (sign === ': ' && /\d/.test(inner));
    if (assigns && !/^[-:?@=]/.test(inner) && isSecretSetting(name, inner)) return true;
  }
  return false;
}

function isSecretSetting(key: string, text: string): boolean {
  if (!/pas|pw|ps[wk]|pat|salt|sas|secret|token|key|cred|auth|info|signature|cookie/i.test(key)) return false;
  if (text.length < 3 || text.includes(DEFERRED) || isReference(text)) return false;
  if (SETTING.test(text) || CLASS_OR_URL.test(text) || isAboutPasswords(key, text)) return false;
  const words = wordsWithoutAccount(key);
  if (NAMES_A_SECRET.test(words) || NOT_FOR_SIGNING_IN.test(words)) return false;
  if (SIGN_IN.test(words))
    return (/^(bearer|basic|token) \S+$|^[^\s:/]+[:/]\S+$/i.test(text) && isFilledIn(text)) || looksRandom(text);
  if (SECRET_WORD.test(words) || SECRET_KIND_OF_KEY.test(words)) {
    return !/\s/.test(text) && !(words.endsWith('secret') && /^[a-z-]+\/[a-z\d/_-]+$/.test(text));
  }
  return NEAR_A_SECRET.test(words) && !NOT_ITS_VALUE.test(words) && looksRandom(text);
}

function wordsWithoutAccount(key: string): string {
  const words = wordsOf(key.replace(AZURE_CONTAINER, '.token').replace(AZURE_ACCOUNT, ''));
  const found = BEFORE_ANY_ACCOUNT.exec(words) ?? (HOST.test(words) ? BEFORE_A_HOST.exec(words) : null);
  const end = found ? found.index + found[0].length : 0;
  return found && !ABOUT_A_SECRET.test(words.slice(end)) ? words.slice(0, end - 1) : words;
}

function wordsOf(key: string): string {
  const words = key.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [];
  return words.join('.').toLowerCase().replace(QUALIFIER, '');
}

function isFilledIn(header: string): boolean {
  return !isReference(header.replace(/^\S+ /, ''));
}

/** Hexadecimal or Base64, and too long to be a word. */
function looksRandom(text: string): boolean {
  if (!/^[\w+/=-]{20,}$/.test(text) || /^A[KS]IA[A-Z\d]{16}$/.test(text)) return false;
  return (/^[\da-f-]+$/i.test(text) && /[a-f]/i.test(text)) || (hasMixedCharacters(text) && !/[a-z]{7}/.test(text));
}
