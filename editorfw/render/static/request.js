// XMLHttpRequest, because fetch cannot tell how far an upload is.

const PATIENCE_MS = 60000;

/** Resolves to the status and the text. The status is 0 if there was no answer. */
export function post(url, body, onProgress) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("POST", url);
    if (onProgress) request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    else request.timeout = PATIENCE_MS;
    request.onloadend = () => resolve({ status: request.status, text: request.responseText });
    request.send(body);
  });
}

/** The form's input without its files. */
export function textOf(form) {
  const body = new URLSearchParams();
  for (const [name, value] of new FormData(form)) if (typeof value === "string") body.append(name, value);
  return body;
}
