// The parts of the API's replies that the page reads. Only the type checker loads this file.

/**
 * A request as typed or uploaded. It may have any shape: the service is what checks it.
 * @typedef {Record<string, unknown>} Draft
 */

/**
 * @typedef {{pointer: string, code: string, detail: string}} Fault
 * @typedef {{status: number, title: string, detail: string, errors?: Fault[]}} Problem
 * @typedef {{message: string, code?: string, item?: string, policy?: string}} Note
 * @typedef {Record<"total" | "ordering" | "price_premium" | "holding" | "shortage" | "leftover", number> & {waste?: number}} Costs
 */

/**
 * @typedef {{mean: number, p10: number, p50: number, p90: number}} Range
 * @typedef {{quantity: number, extra_cost: number, fill_rate: number, breaks?: string[]}} CostPoint
 * @typedef {CostPoint & {kind: string, supplier?: string, cycle_service_level?: number, expected_waste?: number, waste_cost?: number}} Alternative
 * @typedef {{size: number, count: number}} PackCount
 * @typedef {{supplier: string, quantity: number, packs: PackCount[], arrives_in: number, arrives_on?: string}} Order
 * @typedef {{id?: string, quantity: number, orders: Order[], warnings: Note[], explanation: Explanation}} Recommendation
 */

/**
 * @typedef {object} ProjectedPeriod
 * @property {number} period
 * @property {string} [date]
 * @property {Range} demand
 * @property {Range} stock
 * @property {number} stockout_probability
 * @property {number} expected_order
 * @property {number} [waste]
 * @property {number[]} [stock_by_life]
 */

/**
 * @typedef {{period: number, date?: string, requested: number, shipped: number, closing_stock: number}} Shipments
 * @typedef {{quantity: number, expires_in: number, expires_on?: string, expected_waste: number}} Lot
 * @typedef {{last_period: number, expected_waste: number, waste_cost: number, longer_life_saves: number, lots?: Lot[]}} ShelfLife
 */

/**
 * @typedef {object} Explanation
 * @property {string} summary
 * @property {Note[]} reasons
 * @property {Costs} expected_cost
 * @property {{fill_rate: number, cycle_service_level: number}} service
 * @property {Record<"window_start" | "window_end" | "on_hand" | "backorders" | "on_order" | "demand_before_window" | "demand_in_window", number>} basis
 * @property {string[]} [attention]
 * @property {ShelfLife} [shelf_life]
 * @property {{quantity: number, with_plenty: number}} [shipment]
 * @property {{available: number, requested: number, shipments: Shipments[]}} [warehouse]
 * @property {{probability: number, expected_in: number, expected_on?: string}} [early_stockout]
 * @property {Alternative[]} alternatives
 * @property {CostPoint[]} [cost_curve]
 * @property {ProjectedPeriod[]} [projection]
 * @property {number} [reorder_point]
 * @property {number} [order_up_to]
 */

/**
 * @typedef {Record<"fill_rate" | "leftover" | "lost_sales" | "packs" | "units", number>} Totals
 * @typedef {{item: string, demand: number, on_hand: number, units: number, leftover: number, lost_sales: number, fill_rate: number, overstock?: Note}} ItemPlan
 * @typedef {{id: string, packs: {pack: string, count: number}[], totals: Totals, items?: ItemPlan[], omitted_items?: number}} StorePlan
 * @typedef {{pack: string, count: number, stores: number, units: number}} OrderLine
 * @typedef {{status: string, totals: Totals, purchase_order: OrderLine[], stores: StorePlan[]}} Point
 * @typedef {{id?: string, points: Point[], proposed?: {totals: Totals}, warnings: Note[]}} Frontier
 * @typedef {{stores: StorePlan[]}} ScoredPlan
 */

/**
 * @typedef {{value: number, low?: number, high?: number}} Estimate
 * @typedef {Record<string, Estimate | undefined> & {left_out: {kpi: string, reason: string}[]}} Kpis
 * @typedef {{period: number, date?: string, warm_up: boolean, on_hand: number, demand: number, shortage_share: number}} SimulatedPeriod
 * @typedef {{outcome: string, cost_change?: number, cost_difference: Estimate}} Comparison
 * @typedef {{name: string, costs: Costs, total_cost: Estimate, kpis: Kpis, comparison?: Comparison, periods: SimulatedPeriod[], items?: {id?: string, total_cost: Estimate}[]}} PolicyResult
 * @typedef {{shares: {lost_share: number, verdict: string}[]}} Delta
 * @typedef {{baseline: string, verdict: string, replications: number, policies: PolicyResult[], delta?: Delta, warnings: Note[]}} Report
 */

/**
 * @typedef {{name: string, text?: string, base64?: string}} UploadedFile
 * @typedef {{title: string, read_as?: string, examples: string[]}} ReadColumn
 * @typedef {{file: string, sheet?: string, role?: string, is_read: boolean, columns: ReadColumn[], names: string[]}} ReadTable
 * @typedef {{name: string, help: string, group: string, choices: string[], is_switch: boolean, is_repeatable: boolean, is_common: boolean}} Option
 * @typedef {{tables: ReadTable[], notes: string[], error?: string, roles: Option[], options: Option[], items?: Item[], request?: Draft, left_out: string[]}} Read
 */

/**
 * @typedef {Partial<Record<"max_weight" | "max_volume" | "max_pallets" | "max_count", number>>} Truck
 * @typedef {{id: string, min_value?: number, below_min_surcharge?: number, truck?: Truck}} Terms
 * @typedef {{supplier: string, summary: string, warnings: Note[]}} PurchaseOrder
 * @typedef {Partial<Recommendation> & {warnings: Note[], error?: Problem}} Result
 */

/**
 * An item of the list. The service's reading gives the fields up to `error`.
 * @typedef {object} Item
 * @property {string} id
 * @property {string} [product]
 * @property {string} [location]
 * @property {number} [network] Which product's request it is a place of. The first is the warehouse.
 * @property {string} [description]
 * @property {number} [unit_cost]
 * @property {string} [warning]
 * @property {string} [place]
 * @property {Draft} [request]
 * @property {string} [error]
 * @property {Item} [warehouse] That of its network, which it may be itself.
 * @property {Result} [result]
 * @property {Line[]} [lines]
 * @property {Alternative} [price] What the planner's own quantity would do.
 * @property {string} [priceFault]
 */

/**
 * What an item gets from one supplier.
 * @typedef {object} Line
 * @property {Item} item
 * @property {string} supplier
 * @property {Order} [order] The recommended one.
 * @property {number} quantity As reviewed.
 * @property {{text: string, fault: string}} [typed] What was typed instead of a quantity.
 */

/**
 * What the views ask of the page around them.
 * @typedef {object} Shell
 * @property {(accepted: boolean) => void} onKeyChecked
 * @property {(request: Draft) => void} openInForm
 * @property {(files: File[]) => void} openInList
 */

/**
 * @template Reply
 * @typedef {object} View
 * @property {string} name
 * @property {string} title
 * @property {string} action The label of the submit button.
 * @property {string} route
 * @property {Draft} needs Fields that the view sets in every request, to get what it draws.
 * @property {string} uploadHint
 * @property {import("./form/form.js").Part[]} fields
 * @property {"promotion" | "simulation"} [purpose] What it reads tables for. Without one, they go to the list.
 * @property {(reply: Reply, request: Draft, signal: AbortSignal) => import("./dom.js").Child[]} show
 */

export {};
