addEventListener("keydown", event => {
  const step = {ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1}[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (step) { event.preventDefault(); scrollBy(0, step * innerHeight); }
  if (event.key.toLowerCase() == "n") document.body.classList.toggle("notes");
});
