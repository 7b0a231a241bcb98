title: Impact of COVID-19
defaults: {population: [treated, japan], groups: dose, sap: 4.2.7.4, kind: events, show: [n (percent), events]}

outputs:
  covid_deviations:
    title: Protocol deviations related to COVID-19
    from: adam.addv
    where: COVIDFL = 'Y'
    overview: {Any deviation: true, Any important deviation: IPDFL = 'Y'}
    terms: {value: DVDECOD, label: Category}

  covid_cases:
    title: Confirmed or suspected COVID-19
    from: adam.adae
    where: TRTEMFL = 'Y' and COVIDCAT is not null
    overview: {Confirmed or suspected: true}
    terms: {value: COVIDCAT, levels: [Confirmed, Suspected], label: Case}

  covid_visits:
    title: Scheduled visits affected by the pandemic
    from: sdtm.sv
    where: SVPRESP = 'Y' and SVEPCHGI = 'Y'
    overview: {Any visit: true, Missed: SVOCCUR = 'N', Held remotely: SVCNTMOD = 'TELEPHONE CALL'}
    terms: {value: title_case(VISIT), order: VISITNUM, label: Visit}
    show: [n (percent), Visits: events]
