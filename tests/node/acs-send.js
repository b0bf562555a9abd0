// Sends one mail with the official Communication Services client: node acs-send.js ENDPOINT ACCESS-KEY DATE MAIL-AS-JSON
import { mock } from "node:test";
import { EmailClient } from "@azure/communication-email";

const [endpoint, key, date, mail] = process.argv.slice(2);
mock.timers.enable({ apis: ["Date"], now: new Date(date) });
const { From, To, Subject, Text, Html } = JSON.parse(mail);
const client = new EmailClient(`endpoint=${endpoint};accesskey=${key}`, { allowInsecureConnection: true });
const message = {
  senderAddress: From,
  recipients: { to: [{ address: To }] },
  content: { subject: Subject, plainText: Text, html: Html },
  disableUserEngagementTracking: true,
};
await client.beginSend(message);
