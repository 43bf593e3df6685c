// The headings that we know, in the languages of the large vendors. They are compared as `plain` spells them.

/** Lower case, without accents, spaces or punctuation. */
export function plain(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll("ł", "l")
    .replace(/[^\p{L}\p{N}]/gu, "");
}

const words = (list: string): string[] => list.trim().split(/\s+/).map(plain);

const DATE_WORDS = words(`date dates datetime timestamp time day tradedate tradingdate tradingday pricedate datadate
  caldt dlycaldt observationdate timeperiod period asofdate dt datum data fecha dato tag jour giorno tarih дата opentime
  trddt traddt 日期 交易日期 交易日 时间 時間 交易时间 净值日期 日付 データ日付 年月日 取引日 날짜 일자 기준일 거래일 거래일자`);

/** Best first: identifiers that last come before names. */
const SERIES_WORDS = words(`permno ticker tickers symbol symbols tic ric isin sedol cusip gvkey secid code tscode series
  seriesid security instrument asset stock id variable símbolo symbole name company`);

/** These name the series only where there are several. A file of one series keeps the file's name. */
const CODE_WORDS =
  words(`stkcd stockcode tckrsymb sccode instrumentid holding 股票代码 证券代码 代码 股票代號 證券代號 代號 銘柄コード
  証券コード コード 종목코드 단축코드 티커 股票名称 证券名称 证券简称 名称 銘柄名 銘柄 종목명 종목`);

/** What a column of a series holds. The values that we can read come first, best first. */
const FIELDS = {
  adjusted: words(`adjclose adjustedclose adjusted adj closeadj closeadjusted adjprice adjustedprice priceadjusted
    adjustedclosingprice adjclosingprice totalreturnindex totreturnindexgrossdvds totreturnindexnetdvds cierreajustado
    adjschluss clôtureajustée adjustmentclose adjprcwd 复权收盘价 后复权收盘价 前复权收盘价 复权价 复权净值 調整後終値 終値調整値 修正終値 수정종가 수정주가`),
  close: words(`close closelast pxlast closeprice priceclose closingprice pxclose settle settlement pxsettle clsprc
    clspric zamknięcie schluss schlusskurs clôture cierre fechamento chiusura slot slotkoers stängningskurs kapanış
    закрытие 收盘 收盘价 收盤 收盤價 收市价 收市價 单位净值 終値 基準価額 종가`),
  last: words(`last price prices lastprice último ostatnio zuletzt kurs dernier cours precio preço prezzo laatste senaste
    şimdi цена 最新价 价格 價格 株価 価格 현재가 가격`),
  returns: words(`ret return returns dlyret dailyreturn dailyreturns simplereturn simplereturns logreturn logreturns
    logret rendite rendement retorno dretwd 收益率 日收益率 収益率 수익률`),
  unadjusted: words("prc dlyprc prccd"),
  value: words("value obsvalue level count counts wert valor valeur"),
  other: words(`open high low volume vol change chg var changepercent pctchange turnover dividends dividend stocksplits
    capitalgains openint openinterest vwap bid ask shrout retx openprice highprice lowprice adjopen adjhigh adjlow
    adjvolume pxopen pxhigh pxlow pxmid pxvolume pxbid pxask otwarcie najwyższy najniższy wolumen apertura abertura máximo
    máxima mínimo mínima volumen eröffnung erster hoch tief umsatz ouverture ouv plushaut plusbas massimo minimo hoog laag
    marketcap totalvolume splits prevclose opnprc hiprc loprc prcod prchd prcld cshoc cshtrd ajexdi trfd cfacpr dlycumfacpr
    开盘 开盘价 開盤 開盤價 最高 最高价 最高價 最低 最低价 最低價 前收盘 成交量 成交额 成交金额 成交股數 涨跌幅 涨跌额 漲跌價差 换手率 振幅 总市值
    流通市值 累计净值 日增长率 始値 高値 安値 出来高 売買高 売買代金 前日比 純資産総額 시가 고가 저가 거래량 거래대금 대비 전일비 등락률 시가총액`),
};

/** Parts of the headings of sizes and flows, which stand beside prices and are none. No ticker holds one. */
const SIDE_WORDS = words(`volume turnover marketcap mktcap netflow inflow outflow fundflow sharesoutstanding
  成交量 成交额 成交金额 市值 净流入 净额 出来高 売買代金 時価総額 거래량 거래대금 시가총액 순매수`);

export type Field = keyof typeof FIELDS;

/** The fields that can be read, best first. */
export const READABLE: readonly Field[] = ["adjusted", "close", "last", "returns", "unadjusted", "value"];

/** The fields that are prices. */
export const PRICES: readonly Field[] = ["adjusted", "close", "last", "unadjusted"];

const FIELD_OF = new Map(Object.entries(FIELDS).flatMap(([field, all]) => all.map((word) => [word, field as Field])));

/** A heading without a unit in brackets, as in "Close (USD)", or a number in front, as in "4. close". */
export const stem = (heading: string): string =>
  plain(
    heading
      .slice(0, 80)
      .normalize("NFKC")
      .replace(/^\d\. |(?<=.)[([][^([]*[)\]]$/g, ""),
  );

export const fieldOf = (heading: string): Field | undefined => FIELD_OF.get(stem(heading));

export const isDateWord = (heading: string): boolean => DATE_WORDS.includes(stem(heading));

/** How well a heading suits the column that names the series: 0 is best, Infinity not at all. */
export function seriesRank(heading: string): number {
  const rank = SERIES_WORDS.indexOf(stem(heading));
  return rank < 0 ? Infinity : rank;
}

/** As `seriesRank`, for a table that is known to hold several series. */
export function codeRank(heading: string): number {
  const rank = CODE_WORDS.indexOf(stem(heading));
  return Math.min(seriesRank(heading), rank < 0 ? Infinity : SERIES_WORDS.length + rank);
}

/** Whether a heading is that of a volume, a capitalisation or a flow. */
export function isSideHeading(heading: string): boolean {
  const text = stem(heading);
  return SIDE_WORDS.some((word) => text.includes(word));
}

/** Whether a heading is any that we know. */
export const isKnownHeading = (heading: string): boolean =>
  isDateWord(heading) || fieldOf(heading) !== undefined || codeRank(heading) < Infinity;

/** Text from a file, fit for a message. */
export function quoted(text: string): string {
  return `"${(text.length > 40 ? `${text.slice(0, 40)}…` : text).replace(/\p{Cc}/gu, " ")}"`;
}

/** The first few of some names, and a count of the rest. */
export function listed(names: readonly string[], shown = 6): string {
  return names.slice(0, shown).join(", ") + (names.length > shown ? ` and ${names.length - shown} more` : "");
}
