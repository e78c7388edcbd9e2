// The session with the server. docs/server.md describes the routes.

/** The session is kept for as long as the tab is. */
let session = JSON.parse(sessionStorage.getItem("biota-session"));

export class Failure extends Error {
  constructor(reply) {
    super(reply.error);
    this.needsLogin = reply.log_in === true;
  }
}

export const level = () => session?.level;
export const mayWrite = () => session !== null && session.level !== "read";

/** With a body it is a POST. It gives the response, or throws a Failure with the server's words. */
export async function request(route, { query = {}, body } = {}) {
  const parameters = new URLSearchParams(session ? { ...query, session_id: session.session_id } : query);
  const options = body === undefined ? { cache: "no-store" } : { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(`${route}?${parameters}`, options);
  if (response.ok) return response;
  throw new Failure(await response.json().catch(() => ({ error: `The server answers with status ${response.status}` })));
}

export const json = async (route, options) => (await request(route, options)).json();
export const call = async (command, members = {}) => (await json(`call/${command}`, { body: members })).answer;
export const ask = (topic, members) => call("ask", { topic, ...members });

/** A browser stays one user, so that its critters are still its own after it logs in again. */
export async function logIn(password) {
  logOut();
  const user = localStorage.getItem("biota-user") ?? undefined;
  session = await json("login", { body: { level: "highest", password, user } });
  localStorage.setItem("biota-user", session.user);
  sessionStorage.setItem("biota-session", JSON.stringify(session));
}

export function logOut() {
  session = null;
  sessionStorage.removeItem("biota-session");
}

/** Gives a function that starts the task. Calls that come while it is under way make it run once more, not pile up. */
export function oneAtATime(task, onFailure, restMilliseconds = 0) {
  let isBusy = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isBusy) return;
    isBusy = true;
    while (isWanted && session) {
      isWanted = false;
      await task().catch(onFailure);
      await rest(restMilliseconds);
    }
    isBusy = false;
  };
}

export const rest = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
