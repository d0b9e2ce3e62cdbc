import { render } from "preact";
import { App } from "./app";
import { keepFocus } from "./focus";
import "./style/theme.css";
import "./style/layout.css";
import "./style/controls.css";
import "./style/editor.css";
import "./style/evidence.css";

render(<App />, document.getElementById("page") ?? document.body);
keepFocus();
