// What a reader would find wrong with the page at this width: text that overlaps, is cut off, or is too small.
() => {
  const faults = [], page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push(`the page scrolls sideways: ${page.scrollWidth}`);
  for (const element of document.querySelectorAll(".table, td, th, h1, h3, li, dd, pre")) {
    if (element.scrollWidth > element.clientWidth + 1) faults.push(`too wide: ${element.textContent.slice(0, 60)}`);
  }
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    if (!frame.width) continue;
    const scale = frame.width / svg.viewBox.baseVal.width;
    const texts = [...svg.querySelectorAll("text")].map(text => [text, text.getBoundingClientRect()]);
    texts.forEach(([text, box], place) => {
      const words = text.textContent, slack = 2.5 * scale;  // a line's box is taller than its letters
      if (text.getAttribute("font-size") * scale < 10) faults.push(`too small: ${words}`);
      const beyond = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
      if (beyond > 1) faults.push(`cut off: ${words}`);
      for (const [other, next] of texts.slice(place + 1)) {
        const across = Math.min(box.right, next.right) - Math.max(box.left, next.left);
        const down = Math.min(box.bottom, next.bottom) - Math.max(box.top, next.top);
        if (across > slack && down > slack) faults.push(`overlap: ${words} / ${other.textContent}`);
      }
    });
  }
  return faults;
}
