// Who is signed in. The token is in this tab's storage, or in the browser's if the user asked for that.

const KEY = 'troth.token';
const ROLES = ['read', 'run', 'admin'];

/** @type {{caller: Caller | null}} */
export const session = { caller: null };

export const token = () => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY);

export function forgetToken() {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
  session.caller = null;
}

/** @param {string} secret @param {boolean} lasting */
export function keepToken(secret, lasting) {
  forgetToken();
  (lasting ? localStorage : sessionStorage).setItem(KEY, secret);
}

/** The attributes that disable a control if the caller lacks the role. @param {Role} role */
export function needs(role) {
  const allowed = ROLES.indexOf(session.caller?.role ?? 'read') >= ROLES.indexOf(role);
  return allowed ? {} : { disabled: true, title: `This needs a token with the ${role} role` };
}
