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
  // Marks the section being read, and lists the sections of its chapter only.
  const chapterOf = (heading) => heading?.closest(".part");
  const follow = () => {
    const here = [...links.keys()].findLast((heading) => heading.getBoundingClientRect().top < 120);
    for (const [heading, link] of links) {
      if (heading === here) link.setAttribute("aria-current", "location");
      else link.removeAttribute("aria-current");
      const away = heading.tagName !== "H2" && chapterOf(heading) !== chapterOf(here);
      link.parentNode.classList.toggle("away", away);
    }
  };
  addEventListener("scroll", follow, { passive: true });
  follow();

  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("nav details:not([open])")];
    for (const details of folded) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });
})();
