// The duty officer's page. Dispatchers get it too, with whatever the plan lets them do.

import { callsCard, regionBanners } from "../../components/panels.js";
import { sectorCard } from "../../components/sectors.js";
import { allSections } from "../../core/board.js";
import { paint } from "../../core/dom.js";
import { viewer } from "../../core/page.js";
import { watchBoard } from "../../live/boards.js";
import { powerCards } from "./powers.js";
import { requestQueue } from "./queue.js";

watchBoard((board) => {
  const powers = board.powers[viewer.role];
  paint("waiting", board.queue.length > 0 && `${board.queue.length} waiting`);
  paint("queue", requestQueue(board, powers.decides_requests));
  paint("banners", regionBanners(board));
  paint("calls", callsCard(board));
  paint("powers", powerCards(board, powers));
  paint(
    "sectors",
    allSections(board).map((sector) => sectorCard(board, sector)),
  );
});
