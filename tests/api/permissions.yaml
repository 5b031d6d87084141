# Who gets past each route's check of the role. Every other role gets 403.
# A route's value is the body to send, where a bad one would be refused before the role is looked at.
# What the plan lets a role do, and whose forms and alerts it sees, have tests of their own.

viewer display crew hospital dispatcher duty-officer admin:
  GET api/board/:
  GET api/board.csv:
  GET api/board.geojson:
  GET api/have.xml:
  GET api/cap.atom:
  GET api/cap/<revision>.xml:
  GET api/events/:
  GET api/plan/:
  GET api/desk/:
  GET api/neighbours/:
  GET api/presence/:
  GET api/last-day/:
  GET api/past-board/:
  GET api/facilities/:
  GET api/sectors/:
  GET api/facilities/<facility>/:
  GET api/facilities/<facility>/forms/:
  GET api/facilities/<facility>/measures/:
  GET api/facilities/<facility>/measures/<measure>/:
  PAGE /measures/:
  POST api/advice/:
  GET api/offloads/:
  GET api/offloads/<number>/:
  GET api/duties/:
  GET api/duties/<number>/:
  GET api/reports/*:
  GET api/jobs/*:
  DELETE api/jobs/<job>/:
  PAGE /jobs/<job>/:
  GET api/roll-calls/:
  GET api/roll-calls/schedule/:
  GET api/roll-calls/response-rates/:
  GET api/roll-calls/arrangements/:
  GET api/roll-calls/<number>/:
  GET api/beds/:
  GET api/incidents/:
  GET api/incidents/<number>/:
  GET api/announcements/*:
  GET api/alerts/recipients/:
  GET api/alerts/deliveries/:
  POST api/alerts/recipients/<number>/destinations/:
  POST api/alerts/recipients/<number>/subscriptions/:
  DELETE api/alerts/destinations/<number>/:
  POST api/alerts/destinations/<number>/test/:
  DELETE api/alerts/subscriptions/<number>/:
  PAGE /:
  PAGE /facilities/<facility>/:
  PAGE /crew/:
  PAGE /offloads/:
  PAGE /map/:
  PAGE /policy/:
  PAGE /log/:
  PAGE /downtime/:
  PAGE /wall/:
  PAGE /paperwork/:
  PAGE /paperwork/<number>/:
  PAGE /reports/:
  PAGE /reports/packet/:
  PAGE /reports/past-board/:
  PAGE /reports/<part>/:
  PAGE /roll-call/:
  PAGE /roll-call/log/:
  PAGE /announcements/:
  PAGE /beds/:
  PAGE /incidents/:
  PAGE /incidents/<number>/:
  PAGE /alerts/:

crew hospital dispatcher duty-officer admin:
  POST api/duties/:
  POST api/duties/<number>/:
  POST api/duties/<number>/decision/:

crew dispatcher duty-officer admin:
  POST api/offloads/: {reference: "2", unit: M2, stage: arrived, facility: cedar}
  POST api/offloads/<number>/corrections/: {stage: arrived, time: null, reason: Wrong}

hospital dispatcher duty-officer admin:
  POST api/facilities/<facility>/statuses/:
  DELETE api/facilities/<facility>/statuses/<status>/:
  POST api/facilities/<facility>/statuses/<status>/undo/:
  POST api/facilities/<facility>/statuses/<status>/approve/:
  POST api/facilities/<facility>/statuses/<status>/deny/:
  POST api/facilities/<facility>/acknowledge/:
  POST api/facilities/<facility>/news/<revision>/acknowledge/:
  POST api/facilities/<facility>/confirm/:
  POST api/facilities/<facility>/reports/:
  POST api/facilities/<facility>/measures/:
  PUT api/facilities/<facility>/comment/:
  DELETE api/facilities/<facility>/comment/:
  POST api/facilities/<facility>/planned-outages/:
  DELETE api/facilities/<facility>/planned-outages/<number>/:
  POST api/facilities/<facility>/forced-opening/:
  DELETE api/facilities/<facility>/forced-opening/:
  POST api/conditions/:
  POST api/conditions/<condition>/end/:
  POST api/rotations/<rule>/order/:
  POST api/roll-calls/<number>/answers/<place>/: {statuses: []}
  POST api/beds/<place>/:
  POST api/incidents/<number>/answers/<facility>/:
  POST api/announcements/<number>/acknowledgments/<facility>/:
  POST api/announcements/<number>/replies/<facility>/:
  PAGE /facilities/<facility>/console/:

dispatcher duty-officer admin:
  POST api/roll-calls/<number>/attempts/<place>/: {attempt: first-call}
  POST api/roll-calls/<number>/recap/:
  POST api/roll-calls/<number>/close/:
  POST api/confirmations/<place>/: {through: 1}
  POST api/incidents/: {title: Fire, facilities: [ash]}
  PATCH api/incidents/<number>/: {description: Out}
  POST api/incidents/<number>/ask/: {facilities: [elm]}
  POST api/incidents/<number>/sent/<facility>/: {minor: 1}
  DELETE api/incidents/<number>/transports/<transport>/:
  POST api/incidents/<number>/close/:
  POST api/announcements/:
  PATCH api/announcements/<number>/:
  POST api/announcements/<number>/end/:
  PUT api/announcements/<number>/attachment/:
  DELETE api/announcements/<number>/attachment/:
  PAGE /desk/:

duty-officer admin:
  POST api/roll-calls/:
  POST api/roll-calls/arrangements/:
  DELETE api/roll-calls/arrangements/<number>/:

admin:
  POST api/alerts/people/<person>/:
  POST api/alerts/groups/:
  PUT api/alerts/groups/<number>/:
  DELETE api/alerts/groups/<number>/:
  POST api/alerts/destinations/<number>/secret/:
  POST api/alerts/destinations/<number>/enabled/:
  DELETE api/alerts/destinations/<number>/enabled/:
  POST api/alerts/deliveries/<number>/resend/:
  "* api/admin/*":
  PAGE /admin/*:
