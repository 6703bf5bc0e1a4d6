// Keyboard focus and the Escape key for explanations, and a button that opens all the code.
(() => {
  const shown = () => document.querySelector(".explanation:target");
  let opener;

  const close = () => {
    location.replace("#closed");
    opener?.classList.remove("chosen");
    opener?.focus({ preventScroll: true });
  };
  addEventListener("click", (event) => {
    const link = event.target.closest("a");
    if (link?.matches(".close")) {
      event.preventDefault();
      close();
    } else if (link?.matches(".result") && !link.closest(".explanation")) {
      opener?.classList.remove("chosen");
      opener = link;
      link.classList.add("chosen");
    }
  });
  addEventListener("keydown", (event) => {
    if (event.key === "Escape" && shown()) close();
  });
  const opened = () => {
    for (const link of shown()?.querySelectorAll(".rows a") ?? []) {
      const rows = document.getElementById(link.hash.slice(1)).querySelector(".extract");
      link.parentElement.after(rows.cloneNode(true));
      link.replaceWith(link.textContent);
    }
    shown()?.focus({ preventScroll: true });
  };
  addEventListener("hashchange", opened);
  addEventListener("load", opened);
  // Otherwise the keyboard would move on to links that the explanation covers.
  addEventListener("focusin", (event) => {
    const panel = shown();
    if (panel && !panel.contains(event.target) && event.target.matches(":focus-visible")) close();
  });

  const unfold = document.getElementById("unfold");
  if (!unfold) return;
  let open = false;
  unfold.hidden = false;
  unfold.addEventListener("click", () => {
    open = !open;
    for (const details of document.querySelectorAll(".calculation")) details.open = open;
    unfold.textContent = open ? "Fold all code" : "Open all code";
  });
})();
