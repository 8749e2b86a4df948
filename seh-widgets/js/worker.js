// The shared worker, which holds the streams of all of a browser's tabs. HTTP/1.1 allows a browser
// six connections to a server, so a stream for each tab would soon leave none for events.

import { setListener } from "./net/stream.js";

addEventListener("connect", (event) => {
  const [port] = /** @type {MessageEvent} */ (event).ports;
  port.onmessage = ({ data: { url, isListening } }) => {
    setListener(url, isListening ? (news) => port.postMessage({ url, news }) : null);
  };
  port.postMessage({});
});
