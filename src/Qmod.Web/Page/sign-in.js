import { ask } from "./api.js";
import { byId } from "./dom.js";

/**
 * Shows the form in the page's place, and waits for the right password. The address stays, so a link leads on to its visit.
 * @type {(refusal: import("./api.js").Refusal) => Promise<void>}
 */
export function signIn({ needsPassword, message }) {
  document.body.classList.add("signed-out");
  byId("password-fields").hidden = !needsPassword;
  byId("sign-in-problem").textContent = needsPassword ? "" : message;
  byId("password").focus();
  return new Promise(resolve => {
    byId("sign-in").onsubmit = async (/** @type {Event} */ submission) => {
      submission.preventDefault();
      byId("sign-in-button").disabled = true;
      try {
        await ask("sign-in", { body: { password: byId("password").value }, seconds: 60 });
        byId("password").value = "";
        document.body.classList.remove("signed-out");
        resolve();
      } catch (error) {
        byId("sign-in-problem").textContent = /** @type {Error} */ (error).message;
        byId("password").select();
      }
      byId("sign-in-button").disabled = false;
    };
  });
}
