"use strict";

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("irtg").get("path") || "irtg";
  client = new LanguageClient("irtg", "IRTG", { command, args: ["lsp"] }, { documentSelector: [{ language: "irtg" }] });
  return client.start();
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
