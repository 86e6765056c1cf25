// What needs a controller, least time left first.

import { reconsider } from "../actions.js";
import { button, byId, h, render } from "../dom.js";
import { backToLive, select, selectPerson, showList } from "../navigation.js";
import { speak } from "../notices.js";
import { withNames } from "../people.js";
import { ACTING, mayAct, state, watch } from "../state.js";
import { minuteOf, timeLeft, withLocalTimes } from "../time.js";
import { capital, counted, number, spaced } from "../words.js";

const MOST_LISTED = 200;
const SEVERITIES = { critical: ["■", "bad"], warning: ["▲", "late"], notice: ["○", ""] };

export function startAlerts() {
  watch(["alerts", "now", "zone", ...ACTING], show);
  let known = new Set();
  watch(["alerts"], () => {
    const critical = state.alerts.filter((alert) => alert.severity === "critical" && alert.kind !== "decision");
    const fresh = critical.find((alert) => !known.has(alert.id));
    known = new Set(critical.map((alert) => alert.id));
    if (fresh) speak(`Critical: ${withLocalTimes(fresh.text)}`);
  });
}

/** Proposals and calls have lists of their own, so all overdue calls are one alert here. */
function allAlerts() {
  const overdue = state.alerts.filter(({ kind }) => kind === "call_overdue");
  const others = state.alerts.filter(({ kind }) => kind !== "call_overdue" && kind !== "decision");
  if (!overdue.length) return others;
  const worst = overdue.find(({ severity }) => severity === "critical") ?? overdue[0];
  const more = overdue.length > 1 ? `, and ${counted(overdue.length - 1, "more call")}` : "";
  return [{ ...worst, id: "calls", text: worst.text + more }, ...others];
}

function show() {
  const alerts = allAlerts();
  const repairable = state.alerts.some((alert) => ["open_leg", "stranded"].includes(alert.kind));
  const title = "Look again for crews for open legs, and for ways home";
  const calm =
    state.connection === "live"
      ? h("p.calm", state.undecided.length ? "✓ Nothing else needs attention" : "✓ Nothing needs attention")
      : h("p.calm.muted", "Not known");
  render(
    byId("alerts"),
    h(
      "div.heading",
      h("h2", "Alerts", alerts.length > 0 && h("span.count", number(alerts.length))),
      repairable && button("Look again", reconsider, { look: "small", off: !mayAct(), title }),
    ),
    !alerts.length && calm,
    h(
      "ol.list",
      alerts.slice(0, MOST_LISTED).map(item),
      alerts.length > MOST_LISTED && h("li.more", `and ${number(alerts.length - MOST_LISTED)} with more time left`),
    ),
  );
}

function item(alert, index) {
  const [sign, tone] = SEVERITIES[alert.severity];
  const content = [
    h("span.when", h("b", timeLeft(minuteOf(alert.act_by))), h("small", `${sign} ${alert.severity}`)),
    h("span", h("b", capital(spaced(alert.kind))), " ", withNames(withLocalTimes(alert.text))),
  ];
  const open = (click) => {
    backToLive();
    if (alert.id === "calls") showList("calls");
    else if (alert.kind === "shortage") showList("reserves");
    else if (alert.kind === "rolling_limit") selectPerson(alert.subject, alert.pairing || undefined, !click.detail);
    else select(alert.pairing || undefined, alert.leg || undefined, !click.detail);
  };
  return h(`li.${tone}`, { "data-key": alert.id }, button(content, open, { tabindex: index ? -1 : 0 }));
}
