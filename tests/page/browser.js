// All the browser tests, in one process so that they share a browser and a service.

import "./views.js";
import "./list.js";
import "./shelf-life.js";
import "./network.js";
import "./forms.js";
import "./uploads.js";
import "./safety.js";
import "./access.js";
