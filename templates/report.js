// Conveniences only: the page is complete without them.
(() => {
  const contents = document.querySelector("nav .contents");
  if (!contents) return;
  if (matchMedia("(max-width: 61.99rem)").matches) contents.open = false;

  const links = new Map(
    [...contents.querySelectorAll("a")].map((link) => [
      document.getElementById(decodeURIComponent(link.hash.slice(1))),
      link,
    ]),
  );
  let current;
  addEventListener("scroll", () => {
    const passed = [...links.keys()].filter((heading) => heading.getBoundingClientRect().top < 120);
    current?.removeAttribute("aria-current");
    current = links.get(passed.pop());
    current?.setAttribute("aria-current", "location");
  }, { passive: true });

  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("nav details:not([open])")];
    for (const details of folded) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });
})();
