// Short names for what the server sends. `scripts/check-frontend` makes "board-api" from its schema.

type Schemas = import("board-api").components["schemas"];

type ServedBoard = Schemas["ServedBoard"];
