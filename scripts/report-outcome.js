/** The page's half of browsers.js: posts what `task` gives or throws, then opens the next page. */
export async function reportOutcome(task) {
  const outcome = await task().then(
    (value) => ({ value }),
    (error) => ({ error: `${error}\n${error.stack}` }),
  );
  const answer = await fetch('/', { method: 'POST', body: JSON.stringify(outcome) });
  location.replace(await answer.text());
}
