const { origin: appOrigin, payload } = document.body.dataset;
if (appOrigin && payload) parent.postMessage({ type: "SESSION_INFO", payload: JSON.parse(payload) }, appOrigin);

export {};
