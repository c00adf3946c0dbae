// The list editor, over the API in docs/api.md. Whatever comes from the hub is set as text.

/**
 * @typedef {{title: string | null, creators: string[], year: string | null, page: string | null}} Entry
 * @typedef {Entry & {position: number, proxy: string, proxyFor: string, deleted: boolean}} Member
 * @typedef {Entry & {identifier: string, iri: string}} Hit
 * @typedef {{count: number, version: string, owner: string | null, members: Member[]}} List
 */

const PAGE_SIZE = 25;

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

const { root, list: slug } = byId("editor").dataset;

const state = {
  /** @type {{owner: string, admin: boolean} | null} */
  user: null,
  /** @type {List | null} */
  list: null,
  page: 1,
};

// Talking to the hub

class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 */
async function call(method, path, body) {
  const headers = new Headers();
  const token = sessionStorage.getItem("sheaf-token");
  if (token) headers.set("Authorization", `Bearer ${token}`);
  if (body) headers.set("Content-Type", "application/json");
  if (state.list && method !== "GET") headers.set("If-Match", `"${state.list.version}"`);
  const response = await fetch(`${root}/api/${path}`, { method, headers, body: JSON.stringify(body) });
  const answer = await response.json().catch(() => ({ error: `The hub answered ${response.status}.` }));
  if (!response.ok) throw new Refusal(response.status, answer.error);
  return answer;
}

/**
 * @param {string} message
 * @param {boolean} [isProblem]
 */
function say(message, isProblem = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("problem", isProblem);
}

// Actions run one at a time. Once one has failed, those that waited for it are dropped, since they
// were meant for a list that the person can no longer see.
let queue = Promise.resolve();
let failures = 0;

/** @param {() => Promise<void>} action */
function act(action) {
  const failuresBefore = failures;
  queue = queue.then(async () => {
    if (failures !== failuresBefore) return;
    try {
      await action();
    } catch (error) {
      failures++;
      const isStale = error instanceof Refusal && error.status === 412;
      if (state.list) await load().catch(() => {});
      say(isStale ? "Someone has changed this list, so your edit was not made. Here it is now."
        : error instanceof Refusal ? error.message : "The hub cannot be reached.", true);
    }
  });
}

// Showing

/**
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name} name
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
function make(name, attributes, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

/**
 * @param {Entry} entry
 * @param {string} iri
 */
function describe(entry, iri) {
  const href = entry.page ?? iri;
  const title = entry.title ?? iri;
  const byline = [entry.creators[0], entry.year].filter(Boolean).join(" · ");
  const heading = /^https?:\/\//i.test(href) ? make("a", { href }, title) : title;
  return make("span", { class: "what", dir: "auto" }, heading, make("small", {}, byline));
}

function mayEdit() {
  return Boolean(state.user && (!state.list || state.user.admin || state.user.owner === state.list.owner));
}

/** @param {Member} member */
function row(member) {
  const name = member.title ?? member.proxyFor;
  const what = describe(member.deleted ? { ...member, title: "(deleted)" } : member, member.proxyFor);
  const item = make("li", { "data-proxy": member.proxy });
  if (!mayEdit()) {
    item.append(make("span", { class: "position" }, `${member.position}`), what);
    return item;
  }
  const handle = make("button", { class: "handle", "aria-label": `Move ${name}`, "aria-describedby": "how" }, "≡");
  const position = make("input", { value: `${member.position}`, inputmode: "numeric", "aria-label": `Position of ${name}` });
  const remove = make("button", { class: "remove", "aria-label": `Remove ${name}` }, "✕");
  handle.addEventListener("pointerdown", (event) => drag(event, item, member));
  handle.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    move(member.proxy, (from) => Math.max(1, Math.min(from + step, state.list?.count ?? 1)));
  });
  position.addEventListener("change", () => move(member.proxy, () => Number.parseInt(position.value) || 0));
  remove.addEventListener("click", () => removeMember(member.proxy));
  item.append(handle, position, what, remove);
  return item;
}

function pageCount() {
  return Math.max(1, Math.ceil((state.list?.count ?? 0) / PAGE_SIZE));
}

function show() {
  const { user, list } = state;
  byId("signed-out").hidden = Boolean(user);
  byId("signed-in").hidden = !user;
  byId("who").textContent = `Signed in as ${user?.owner}${mayEdit() ? "" : ", who does not own this list"}`;
  for (const element of document.querySelectorAll(".needs-token")) element.toggleAttribute("hidden", !mayEdit());
  if (!list) return;
  byId("count").textContent = `${list.count.toLocaleString("en")} member${list.count === 1 ? "" : "s"}`;
  byId("members").style.setProperty("--digits", `${`${list.count}`.length}`);
  byId("members").replaceChildren(...list.members.map(row));
  byId("page-form").hidden = pageCount() === 1;
  Object.assign(byId("page"), { value: state.page, min: 1, max: pageCount() });
  byId("pages").textContent = `of ${pageCount().toLocaleString("en")}`;
  byId("previous").disabled = state.page === 1;
  byId("next").disabled = state.page === pageCount();
}

/** @param {number} [page] If the list has become too short for it, the first is shown. */
async function load(page = state.page) {
  try {
    state.list = await call("GET", `lists/${slug}?page=${page}&limit=${PAGE_SIZE}`);
  } catch (error) {
    if (page > 1 && error instanceof Refusal && error.status === 404) return load(1);
    throw error;
  }
  state.page = page;
  history.replaceState(null, "", page > 1 ? `?page=${page}` : location.pathname);
  show();
}

/** @param {number} position */
function pageOf(position) {
  return Math.max(1, Math.ceil(position / PAGE_SIZE));
}

/**
 * Shows the page that has a position, and puts the keyboard on one of its row's buttons.
 * @param {number} position
 * @param {string} button
 */
async function goTo(position, button) {
  await load(pageOf(position));
  const item = byId("members").children[(position - 1) % PAGE_SIZE];
  /** @type {HTMLElement | null} */ (item?.querySelector(button))?.focus();
}

// Editing

/**
 * A member goes by its proxy, since earlier actions may have moved it by the time of this one.
 * @param {string} proxy
 */
function memberWith(proxy) {
  return state.list?.members.find((member) => member.proxy === proxy);
}

/**
 * @param {string} proxy
 * @param {(from: number) => number} destination
 */
function move(proxy, destination) {
  act(async () => {
    const member = memberWith(proxy);
    const to = member && destination(member.position);
    if (!member || to === undefined || to === member.position) return;
    const { count } = await call("POST", `lists/${slug}/move`, { from: member.position, to });
    await goTo(to, ".handle");
    say(`Moved ${member.title ?? member.proxyFor} to position ${to} of ${count}.`);
  });
}

/** @param {string} proxy */
function removeMember(proxy) {
  act(async () => {
    const member = memberWith(proxy);
    if (!member) return;
    const { count } = await call("DELETE", `lists/${slug}/members/${member.position}`);
    await goTo(Math.min(member.position, count), ".handle");
    say(`Removed ${member.title ?? member.proxyFor}.`);
  });
}

/**
 * @param {string} name
 * @param {string} title
 */
async function add(name, title) {
  const { count } = await call("POST", `lists/${slug}/members`, { members: [name] });
  await load(pageOf(count));
  say(`Added ${title} at position ${count}.`);
}

/**
 * Pointer events serve a mouse, a pen and a finger alike.
 * @param {PointerEvent} start
 * @param {HTMLElement} item
 * @param {Member} member
 */
function drag(start, item, member) {
  if (start.button !== 0) return;
  const handle = /** @type {HTMLElement} */ (start.currentTarget);
  const rows = [...byId("members").children];
  const tops = rows.map((other) => other.getBoundingClientRect().top + scrollY);
  const from = rows.indexOf(item);
  let to = from;
  handle.setPointerCapture(start.pointerId);
  handle.onpointermove = (event) => {
    to = Math.max(0, tops.filter((top) => top <= event.pageY).length - 1);
    item.classList.add("lifted");
    item.style.transform = `translateY(${event.pageY - start.pageY}px)`;
    rows.forEach((other, i) => {
      other.classList.toggle("before", i === to && to < from);
      other.classList.toggle("after", i === to && to > from);
    });
  };
  handle.onpointerup = handle.onpointercancel = (event) => {
    handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
    item.style.transform = "";
    for (const other of rows) other.className = "";
    if (event.type === "pointerup") move(member.proxy, (position) => position + to - from);
  };
}

/** @param {Hit} hit */
function found(hit) {
  const title = hit.title ?? hit.iri;
  const button = make("button", { "aria-label": `Add ${title}` }, "Add");
  button.addEventListener("click", () => act(() => add(hit.page ?? hit.iri, title)));
  return make("li", {}, describe(hit, hit.iri), button);
}

async function signIn() {
  try {
    state.user = sessionStorage.getItem("sheaf-token") ? await call("GET", "token") : null;
  } catch (error) {
    sessionStorage.removeItem("sheaf-token");
    throw error;
  } finally {
    show();
  }
}

/** @type {Record<string, () => Promise<void>>} */
const forms = {
  async token() {
    sessionStorage.setItem("sheaf-token", byId("token").value.replace(/[^!-~]/g, "") || "none");
    byId("token").value = "";
    await signIn();
    say(`Signed in as ${state.user?.owner}.`);
    byId("sign-out").focus();
  },
  async create() {
    const made = await call("POST", "lists", { name: byId("name").value.trim(), title: byId("title").value });
    location.assign(`${root}/lists/${made.slug}`);
  },
  async words() {
    const { total, hits } = await call("GET", `search?q=${encodeURIComponent(byId("words").value)}`);
    byId("found").replaceChildren(...hits.map(found));
    say(total > hits.length ? `The best ${hits.length} of ${total} results.` : `${total} found.`);
  },
  async iri() {
    await add(byId("iri").value, byId("iri").value);
    byId("iri").value = "";
  },
  async sort() {
    await call("POST", `lists/${slug}/sort`, { by: byId("by").value, reverse: byId("reverse").checked });
    await load(1);
    say(`Sorted by ${byId("by").value}.`);
  },
  page: () => load(Number(byId("page").value)),
};

for (const [name, action] of Object.entries(forms)) {
  byId(`${name}-form`)?.addEventListener("submit", (event) => {
    event.preventDefault();
    act(action);
  });
}

byId("previous")?.addEventListener("click", () => act(() => load(state.page - 1)));
byId("next")?.addEventListener("click", () => act(() => load(state.page + 1)));
byId("sign-out").addEventListener("click", () => {
  sessionStorage.removeItem("sheaf-token");
  act(signIn);
  say("Signed out.");
});

if (slug) act(() => load(Math.max(1, Number.parseInt(new URLSearchParams(location.search).get("page") ?? "") || 1)));
act(signIn);

export {};
